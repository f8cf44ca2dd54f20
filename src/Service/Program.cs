using System.CommandLine;
using AdaptiveDoa.Service.Commands;

var root = new RootCommand("Finds and tracks the directions of radio sources.");
root.Subcommands.Add(DesignCommand.Create());
root.Subcommands.Add(AnalyzeCommand.Create());
root.Subcommands.Add(RunCommand.Create());
root.Subcommands.Add(CalibrateCommand.Create());
root.Subcommands.Add(BenchCommand.Create());
return await root.Parse(args).InvokeAsync();
