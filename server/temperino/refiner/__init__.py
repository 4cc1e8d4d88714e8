"""The bi-directional refiner: from surface trees to kernel terms."""
