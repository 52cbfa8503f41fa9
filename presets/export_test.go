package presets

// TraceWords lets the tests see the flags that a saved file would record.
var TraceWords = Opener.traceWords
