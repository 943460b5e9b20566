"""What the server and the clients share to let a bot learn as it plays."""
