"""What a learning agent sees and does, the same in training and on the testbed."""
