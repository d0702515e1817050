"""Charts and diagrams as inline SVG. Marks differ by lightness and shape, to read in grey too."""
