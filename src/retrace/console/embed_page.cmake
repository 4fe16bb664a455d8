# Run as a script: puts the bundled page into page.cpp.
file(READ ${SOURCE}/page/index.html html)
file(READ console.css style)
file(READ console.js script)
configure_file(${SOURCE}/page.cpp.in page.cpp @ONLY)
file(TOUCH page.cpp)
