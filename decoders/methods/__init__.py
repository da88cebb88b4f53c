"""One module a method. `decoders.catalogue` lists them."""
