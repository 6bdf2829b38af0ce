hiss_test(noise SOURCES normals_test.cpp processes_test.cpp LINK hiss_noise)
