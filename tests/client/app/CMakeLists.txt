find_package(glfw3 REQUIRED)
overfly_tests(app LINK overfly::app glfw)
