using System.Diagnostics;
using System.Text.Json.Nodes;
using AdaptiveDoa.Formats;

namespace AdaptiveDoa.Experiments.Soak;

/// <summary>Kills the program at random moments while it calibrates, logs and records, and then opens everything that it left.</summary>
internal static class KillSoak
{
    private const string Configuration = """
        {
          "source": { "paced": false },
          "simulation": { "sources": [{ "azimuthDeg": 25, "snrDb": 15 }] },
          "calibration": { "file": "calibration.json", "azimuthDeg": 25, "atStart": true, "snapshots": 256, "maxGuardSeconds": 0.01 },
          "recording": { "path": "capture" },
          "outputs": { "log": { "jsonPath": "log.jsonl", "csvPath": "log.csv", "rotateBytes": 100000 } }
        }
        """;

    public static bool Run(int rounds, string root)
    {
        var random = new Random(1);
        int calibrations = 0, logs = 0, recordings = 0;
        for (var round = 0; round < rounds; round++)
        {
            var folder = Directory.CreateDirectory(Path.Combine(root, $"kill-{round}")).FullName;
            File.WriteAllText(Path.Combine(folder, "adoa.json"), Configuration);
            using (var service = new ServiceProcess(folder, ["run", "adoa.json", "--no-web", "--output", "records.jsonl"]))
            {
                // Half of the kills fall around the writing of the first files.
                var waited = Stopwatch.StartNew();
                while (Directory.GetFiles(folder, "*calibration*").Length == 0 && waited.Elapsed.TotalSeconds < 30)
                    Thread.Sleep(1);
                Thread.Sleep(random.Next(round % 2 == 0 ? 60 : 1200));
            }
            calibrations += Directory.GetFiles(folder, "calibration.json").Select(CalibrationFile.Read).Count();
            logs += Directory.GetFiles(folder).Count(OpenLog);
            foreach (var recording in Directory.GetFiles(folder, "*.sigmf-meta"))
            {
                ServiceProcess.Run(folder, ["run", "adoa.json", "--no-web", "--input", recording, "--output", "-", "--set", "outputs={}"]);
                recordings++;
            }
            Directory.Delete(folder, recursive: true);
        }
        Console.WriteLine($"After {rounds} kills, all {calibrations} calibrations, {logs} logs and {recordings} recordings opened.");
        return true;
    }

    private static bool OpenLog(string path)
    {
        var name = Path.GetFileName(path);
        if (name.Contains(".jsonl"))
            return File.ReadLines(path).All(line => JsonNode.Parse(line) is JsonObject);
        if (name.Contains(".csv") && File.ReadLines(path).Select(line => line.Count(',')).Distinct().Count() > 1)
            throw new InvalidDataException($"{path} has a broken row.");
        return name.Contains(".csv");
    }
}
