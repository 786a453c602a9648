"""What a valid network still lacks, and what in it deserves a second look."""
