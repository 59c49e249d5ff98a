"""The open documents, when they are read, reduced and searched, and what the client is told. Main loop only."""
