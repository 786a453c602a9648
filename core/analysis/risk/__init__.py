"""What a wrong forecast or a DC out of service would cost."""
