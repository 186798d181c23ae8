"""The atlas's surfaces, which ship in the package. `make atlas` rebuilds them."""
