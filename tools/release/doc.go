// Release builds the archives and the Python wheels of a release for Linux, macOS and Windows, with their checksums.
// Each carries the licences of its dependencies, from tools/notices.
//
//	go run ./tools/release [-version v1.2.3] [-dir dist]
package main
