overfly_tests(server LINK overfly::server_app overfly::server_http overfly::jpeg2000
                          overfly::test_network)
