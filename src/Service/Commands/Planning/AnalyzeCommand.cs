using System.CommandLine;
using AdaptiveDoa.Arrays;
using AdaptiveDoa.Design;
using AdaptiveDoa.Formats;
using AdaptiveDoa.Service.Configuration;
using AdaptiveDoa.Service.Plots;

namespace AdaptiveDoa.Service.Commands;

/// <summary>`adoa analyze`: a network's figures beside those of its alternatives.</summary>
internal static class AnalyzeCommand
{
    private static readonly Option<string?> Network = new("--network") { Description = "The network file. Without it: network.file, or else the network that a static run designs.", HelpName = "FILE" };
    private static readonly Option<bool> Json = new("--json") { Description = "Prints the network's figures as JSON, in place of the table." };
    private static readonly Option<string?> Plot = new("--plot") { Description = "Draws the correlation function, the CRB over azimuth and false detection over power.", HelpName = "FILE.svg" };
    private static readonly Option<bool> Sparse = new("--sparse") { Description = "Also places M antennas without a network for the same root CRB, and gives their figures and positions." };

    public static Command Create()
    {
        var command = new Command("analyze", "Prints a network's figures, beside the uncompressed array, an array of M antennas and random phases.")
        {
            Network, PlanningOptions.Source, PlanningOptions.Focus, Sparse, Json, Plot,
        };
        CommonOptions.AddTo(command);
        command.SetAction(parse => ExitStatus.Guard(() => Run(parse)));
        return command;
    }

    private static int Run(ParseResult parse)
    {
        var settings = CommonOptions.Load(parse);
        var model = PlanningOptions.Model(settings);
        var (regions, sources, plot) = (PlanningOptions.Regions(parse, model.Space), PlanningOptions.Sources(parse, model.Space), parse.GetValue(Plot));
        if (plot is not null)
        {
            PlanningOptions.RequireWritable(plot, Plot);
            if (Path.GetExtension(plot).ToLowerInvariant() is ".png" or ".pdf" or ".jpg" or ".jpeg")
                throw new InputException($"--plot {plot}: the plot is an SVG document, so name it .svg.");
        }

        var subject = new Installation(model, Choose(settings, model, parse.GetValue(Network)));
        var comparison = new Comparison(subject, regions, sources, withBaselines: !parse.GetValue(Json) || plot is not null, parse.GetValue(Sparse));
        if (comparison.BlindShare > 0)
            PlanningOptions.Warn($"The figures leave out the {100 * comparison.BlindShare:0.#}% of directions and polarisations in which the array itself is nearly blind.");
        if (plot is not null)
            SvgPlot.Write(plot, AnalysisCharts.Of(comparison));
        Console.Out.WriteLine(parse.GetValue(Json) ? AnalysisReport.Json(comparison) : AnalysisReport.Table(comparison));
        return ExitStatus.Done;
    }

    private static CombiningMatrix Choose(Settings settings, ArrayModel model, string? path)
    {
        if (settings.Driver == DriverType.None)
        {
            return path is null ? CombiningMatrix.Identity(model.Hardware.Antennas)
                : throw new InputException("network.driver: none is an ordinary array, with no network. Add --set network.driver=emulated to analyze one.");
        }
        if ((path ?? settings.Network.File) is { } file)
            return NetworkFile.Read(file, model.Hardware);
        Console.Error.WriteLine("No network file is given, so this is the network that a static run designs.");
        return StaticDesigner.Solve(model, settings.Adaptation.Method);
    }
}
