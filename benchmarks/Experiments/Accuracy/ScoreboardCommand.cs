using System.CommandLine;

namespace AdaptiveDoa.Experiments.Accuracy;

/// <summary>Prints the tables of docs/accuracy.md, and draws its plot.</summary>
internal static class ScoreboardCommand
{
    private const int NoiseDwells = 100_000;

    private enum Part
    {
        All,
        Scenes,
        Bursts,
        Receivers,
        Built,
        Cost,
        Sweep,
        Noise,
    }

    public static Command Create()
    {
        var part = new Argument<Part>("PART") { DefaultValueFactory = _ => Part.All };
        var seeds = new Option<int>("--seeds") { Description = "Runs of each scene.", DefaultValueFactory = _ => 20 };
        var only = new Option<string>("--only") { Description = "Only the scenes whose names hold this text.", DefaultValueFactory = _ => "" };
        var plot = new Option<string>("--plot") { DefaultValueFactory = _ => "docs/images/accuracy.svg" };
        var command = new Command("scoreboard", "Seeded Monte Carlo of the whole product, over hard scenes, over SNR and on noise.") { part, seeds, only, plot };
        command.SetAction(parse =>
        {
            if (parse.GetValue(part) is Part.All or Part.Scenes)
                PrintScenes(parse.GetValue(seeds), parse.GetValue(only)!);
            if (parse.GetValue(part) is Part.All or Part.Bursts)
                Bursts.Print(Math.Max(1, parse.GetValue(seeds) / 2));
            if (parse.GetValue(part) is Part.All or Part.Receivers)
                FewReceivers.Print(Math.Max(1, parse.GetValue(seeds) / 5));
            if (parse.GetValue(part) is Part.All or Part.Built)
                PrintAsBuilt(Math.Max(1, parse.GetValue(seeds) / 2), parse.GetValue(only)!);
            if (parse.GetValue(part) is Part.All or Part.Cost)
                LearningCost.Print();
            if (parse.GetValue(part) is Part.All or Part.Sweep)
                Sweep.Run(Math.Max(1, parse.GetValue(seeds) / 5), parse.GetValue(plot)!);
            if (parse.GetValue(part) is Part.All or Part.Noise)
                PrintFalseAlarms();
        });
        return command;
    }

    private static void PrintScenes(int seeds, string only)
    {
        Console.WriteLine("| Scene | Error ÷ bound | Measured | Tracked | Ghosts | Id changes | Estimates in their 95% | Tracks in their 95% |\n|---|--:|--:|--:|--:|--:|--:|--:|");
        foreach (var (trial, score) in Scenes.All.Where(trial => trial.Name.Contains(only)).AsParallel().AsOrdered().Select(trial => (trial, trial.Score(seeds))))
            Console.WriteLine($"| {trial.Name} | {score.ErrorOverBound:0.00} | {score.Estimated:0%} | {score.Tracked:0.0%} | {score.Ghosts:0.0%} | {score.IdChanges} | {score.EstimateCoverage:0.0%} | {score.TrackCoverage:0.0%} |");
    }

    private static void PrintAsBuilt(int seeds, string only)
    {
        Console.WriteLine("| Array | Error | Tracked | Ghosts | Tracks in their 95% |\n|---|--:|--:|--:|--:|");
        foreach (var (name, score) in AsBuilt.Rows.Where(row => row.Name.Contains(only)).AsParallel().AsOrdered().Select(row => (row.Name, row.Score(seeds))))
            Console.WriteLine($"| {name} | {score.ErrorDeg:0.00}° | {score.Tracked:0.0%} | {score.Ghosts:0.0%} | {score.TrackCoverage:0.0%} |");
    }

    private static void PrintFalseAlarms()
    {
        Console.WriteLine("| Array | Rate asked for | Searches | Alarms expected | Alarms | Tracks |\n|---|--:|--:|--:|--:|--:|");
        var cases = FalseAlarms.Arrays.SelectMany(array => new[] { 1e-2, 1e-3, 1e-4 }.Select(rate => (array, rate)));
        foreach (var (array, rate, count) in cases.AsParallel().AsOrdered().Select(item => (item.array, item.rate, FalseAlarms.Count(item.array, item.rate, NoiseDwells))))
            Console.WriteLine($"| {array.Name} | {rate:0.####} | {count.Searches} | {count.Searches * rate:0} | {count.Alarms} | {count.Tracks} |");
    }
}
