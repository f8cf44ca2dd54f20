using System.Text.Json;
using System.Text.Json.Nodes;
using AdaptiveDoa.Tests.Iiod;

namespace AdaptiveDoa.Service.Tests;

public sealed class HeimdallSweepTests
{
    [Fact]
    public void A_KrakenSDR_is_swept_through_its_recalibrations_and_the_transmitter_keeps_its_track()
    {
        // The transmitter is at 433.92 MHz, so only the first stop hears it.
        using var kraken = new SimulatedKraken(new BenchClock(isReal: true), _ => 130);
        using var folder = new TempFolder();
        var settings = new
        {
            frequencyHz = 433.87e6,
            array = new { elements = 5, radiusMeters = 0.25, mirrored = true },
            network = new { driver = "none" },
            source = new { endpoint = kraken.Endpoint, controlEndpoint = kraken.ControlEndpoint, gainDb = 20 },
            detection = new
            {
                enabled = true,
                sweep = new { frequenciesHz = (double[])[433.92e6, 435e6], visitSeconds = 0.2, maxStaySeconds = 0.4 },
            },
        };
        var config = folder.Write("sweep.json", JsonSerializer.Serialize(settings));
        using var service = AdoaProgram.Start(folder.Root, ["run", config, "--no-web", "--output", "-", "--duration", "60"]);

        List<bool> visits = [];
        HashSet<int> ids = [];
        while (visits.Count < 5 && service.Output.ReadLine() is { } line)
        {
            var record = JsonNode.Parse(line)!;
            var isAtTransmitter = (double)record["frequencyHz"]! < 434.5e6;
            if (visits.Count == 0 || visits[^1] != isAtTransmitter)
                visits.Add(isAtTransmitter);
            foreach (var track in record["tracks"]!.AsArray())
            {
                Assert.Equal(433.92e6, (double)track!["frequencyHz"]!, 2e3);
                Assert.Equal(130, (double)track["bearingDeg"]!, 5.0);
                ids.Add((int)track["id"]!);
            }
        }
        Assert.Equal(5, visits.Count);
        Assert.Single(ids);
    }
}
