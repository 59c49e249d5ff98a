"""The panel's requests. Whatever needs the whole reduction is done in a worker."""
