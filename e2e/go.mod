module github.com/lightplan/lightplan/e2e

go 1.26.0
