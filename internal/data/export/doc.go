// Package export writes values for other programs: CSV for a spreadsheet, GeoJSON for a GIS, and LP for another solver.
package export
