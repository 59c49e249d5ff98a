"""One file for each request or command. `lumpwise_server.server` lists them."""
