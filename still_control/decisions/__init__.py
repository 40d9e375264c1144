"""What to do next. No I/O here: time and readings go in, commands and records come out."""
