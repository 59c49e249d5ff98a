"""The commands of docs/protocol.md, each in a file of its name."""
