"""Why a reduction is as it is."""
