"""One module a test, named after it. Each defines `TEST`; the registry finds it by name."""
