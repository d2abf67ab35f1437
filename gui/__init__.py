"""What only QGIS's desktop needs. Headless use never imports it."""
