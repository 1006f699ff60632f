package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"cmp"
	"compress/gzip"
	"time"
)

// packTar returns the members under the folder top, as a gzipped tar file.
func packTar(top string, members []member) ([]byte, error) {
	var out bytes.Buffer
	compressed := gzip.NewWriter(&out)
	archive := tar.NewWriter(compressed)
	for _, m := range members {
		header := &tar.Header{
			Name: top + "/" + m.name, Mode: int64(m.mode), Size: int64(len(m.data)), ModTime: time.Now(),
		}
		err := archive.WriteHeader(header)
		if err == nil {
			_, err = archive.Write(m.data)
		}
		if err != nil {
			return nil, err
		}
	}
	err := cmp.Or(archive.Close(), compressed.Close())
	return out.Bytes(), err
}

// packZip returns the members under the folder top, as a zip file.
func packZip(top string, members []member) ([]byte, error) {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, m := range members {
		header := &zip.FileHeader{Name: top + "/" + m.name, Method: zip.Deflate, Modified: time.Now()}
		file, err := archive.CreateHeader(header)
		if err == nil {
			_, err = file.Write(m.data)
		}
		if err != nil {
			return nil, err
		}
	}
	err := archive.Close()
	return out.Bytes(), err
}
