// `node build.mjs` bundles the extension into dist/. `node build.mjs tests` bundles its tests into build/.
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const node = { bundle: true, platform: "node", target: "node20", logLevel: "warning" };

if (process.argv[2] === "tests") {
  rmSync("build", { recursive: true, force: true });
  await build({
    ...node,
    entryPoints: ["test/**/*.test.ts"],
    outbase: "test",
    outdir: "build",
    packages: "external",
  });
} else {
  rmSync("dist", { recursive: true, force: true });
  const release = { minify: true, metafile: true };
  const bundles = await Promise.all([
    build({ ...node, ...release, entryPoints: ["src/extension.ts"], outdir: "dist", external: ["vscode"] }),
    build({
      ...release,
      bundle: true,
      target: "es2022",
      entryPoints: ["webview/main.ts", "webview/style.css"],
      outdir: "dist/webview",
      // Every VS Code reads WOFF2, so KaTeX's other two font formats stay out.
      loader: { ".woff2": "file", ".woff": "empty", ".ttf": "empty" },
    }),
  ]);
  cpSync("../examples", "dist/examples", { recursive: true });
  writeFileSync("dist/licences.txt", licences(bundles));
}

/** The licence of each package that went into a bundle. */
function licences(bundles) {
  const inputs = bundles.flatMap((bundle) => Object.keys(bundle.metafile.inputs));
  const folders = new Set(
    inputs.flatMap((input) => input.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []),
  );
  return [...folders]
    .sort()
    .flatMap((folder) =>
      readdirSync(folder)
        .filter((file) => /^licen[cs]e/i.test(file))
        .map(
          (file) => `${folder.split("node_modules/").at(-1)}\n\n${readFileSync(`${folder}/${file}`, "utf8")}`,
        ),
    )
    .join("\n\n");
}
