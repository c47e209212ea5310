package app

var NewRoot = newRoot
