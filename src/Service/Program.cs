using System.CommandLine;

var root = new RootCommand("Finds and tracks the directions of radio sources.");
return await root.Parse(args).InvokeAsync();
