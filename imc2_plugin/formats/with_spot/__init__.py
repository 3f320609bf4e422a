"""What is read with the help of Spot, which is optional."""
