hiss_test(noise SOURCES loading_test.cpp normals_test.cpp processes_test.cpp LINK hiss_noise)
