"""`skyband compare`: entries take the same seats on the same seeds, and are ranked."""
