overfly_tests(jpeg2000 LINK overfly::jpeg2000 overfly::wavelet)
