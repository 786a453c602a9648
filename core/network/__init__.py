"""The checked, frozen description of a business: places, lanes, tariffs and rules."""
