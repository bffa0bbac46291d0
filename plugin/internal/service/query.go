package service

type queryable struct{}
