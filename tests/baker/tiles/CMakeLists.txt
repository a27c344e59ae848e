overfly_tests(tiles LINK overfly::tiles overfly::wavelet overfly::picture)
