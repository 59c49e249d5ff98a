"""The protocol: positions, URIs, markup, and the client as the rest of the server sees it."""
