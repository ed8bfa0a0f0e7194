"""gRPC for every service: channels, servers, credentials, and messages to and from the model."""
