"""From text to surface trees, under the notation in scope."""
