"""From a config to stored p-values: grid, seeds, execution and the store. Private."""
