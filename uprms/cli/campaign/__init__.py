"""What the commands that run campaigns share: their `options`, and the `progress` bar."""
