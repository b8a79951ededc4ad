"""What a program has built or changed is held to the same limits as what is read from files."""
