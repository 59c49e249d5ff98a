# The VS Code extension. The root Makefile includes this file, so paths start at the repository's root.
EXTENSION := vscode-extension
NODE_READY := $(EXTENSION)/node_modules/.ready
VSIX = lumpwise-$(shell node -p 'require("./$(EXTENSION)/package.json").version').vsix
CODE ?= code

.PHONY: vsix install-extension check-extension test-editor

$(NODE_READY): $(EXTENSION)/package-lock.json
	cd $(EXTENSION) && npm ci --loglevel=error
	touch $@

vsix: $(NODE_READY) | $(BIN)/pip
	cd $(EXTENSION) && PATH="$(abspath $(BIN)):$$PATH" npm run --silent vsix

install-extension: vsix
	@command -v $(CODE) >/dev/null || { echo "There is no '$(CODE)' on PATH. In VS Code, run 'Extensions: Install from VSIX...' and pick $(VSIX)."; exit 1; }
	$(CODE) --install-extension $(VSIX) --force

check-extension: $(NODE_READY)
	cd $(EXTENSION) && npm run --silent check

test-editor: $(READY) vsix
	entry=$$($(EXTENSION)/test/editor/setup.sh) && cd $(EXTENSION) && \
		CODE_SERVER="$$entry" VSIX=../$(VSIX) npm run --silent test:editor
