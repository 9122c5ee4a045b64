"""Where samples come from: distributions, data sets and files. Private."""
