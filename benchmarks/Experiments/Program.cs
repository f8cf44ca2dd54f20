using System.CommandLine;

var root = new RootCommand("Regenerates the figures and plots of the manual.");
return await root.Parse(args).InvokeAsync();
