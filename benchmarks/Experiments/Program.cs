using System.CommandLine;
using AdaptiveDoa.Experiments;
using AdaptiveDoa.Experiments.Accuracy;

var root = new RootCommand("Regenerates the figures and plots of the manual.");
root.Subcommands.Add(PaperCommand.Create());
root.Subcommands.Add(ScoreboardCommand.Create());
return await root.Parse(args).InvokeAsync();
