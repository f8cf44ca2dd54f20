using System.Collections.Concurrent;

namespace AdaptiveDoa.Experiments.Soak;

/// <summary>Times the whole program from outside: from sending a dwell's last frame to reading its record, and to receiving the Φ that a scan led to.</summary>
internal static class Latency
{
    private const double WarmUpSeconds = 10;

    public static void Run(double seconds, string folder)
    {
        var settings = SoakReport.Scene.Settings(1);
        using var bench = new LoopbackBench(settings);
        ConcurrentDictionary<long, double> sent = [];
        ConcurrentQueue<double> commits = [], toRecord = [], scansEnded = [];
        bench.Sending += frame => sent[frame] = bench.Seconds;
        bench.Committed += () => commits.Enqueue(bench.Seconds);
        File.WriteAllText(Path.Combine(folder, "latency.json"), bench.Configuration(rescanSnapshots: 5000));
        ServiceProcess.Run(folder, ["run", "latency.json", "--no-web", "--output", "-", "--duration", $"{seconds + WarmUpSeconds}"], record =>
        {
            // The stamps are whole milliseconds, so a dwell that ends near a frame's edge could belong to either.
            var end = bench.FramesAt((DateTimeOffset)record["time"]!) + (int)record["snapshots"]! / 2.0 / LoopbackBench.FrameSamples;
            if (end % 1 is < 0.25 or > 0.75 || !sent.TryGetValue((long)end, out var since) || since < WarmUpSeconds)
                return;
            toRecord.Enqueue(bench.Seconds - since);
            if ((string)record["mode"]! == "scan" && record["estimates"]!.AsArray().Count > 0)
                scansEnded.Enqueue(since);
        });
        Print("To its record", toRecord);
        Print("To the focused Φ that it leads to", scansEnded.Select(since => commits.FirstOrDefault(commit => commit > since) - since).Where(wait => wait > 0));
    }

    private static void Print(string what, IEnumerable<double> waits)
    {
        double[] sorted = [.. waits.Order()];
        Console.WriteLine($"{what}: median {1e3 * sorted[sorted.Length / 2]:0.00} ms, 99th percentile {1e3 * sorted[(int)(0.99 * sorted.Length)]:0.00} ms, of {sorted.Length}");
    }
}
