"""Running one command: refining it, handing it to the kernel, and binding what it declares."""
