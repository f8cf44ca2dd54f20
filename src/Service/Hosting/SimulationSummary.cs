using AdaptiveDoa.Service.Records;
using AdaptiveDoa.Service.Scoring;
using AdaptiveDoa.Simulation;

namespace AdaptiveDoa.Service.Hosting;

/// <summary>Scores a simulated run as it goes, for the summary at its end.</summary>
internal sealed class SimulationSummary : RecordConsumer
{
    private readonly SimulationScore score;
    private bool any;

    public SimulationSummary(RunOptions options, RecordHub hub, EngineService service) : base(hub.Subscribe("summary", holdsUpReplay: true))
    {
        var scenario = options.Settings.Simulation.ToScenario();
        score = new(scenario, Hears);

        // A band leaves a tone all its power and takes away noise.
        double Hears(Emitter emitter, int band)
        {
            var bands = (service.Engine?.Tuning.Settings ?? options.Settings).Bands;
            if ((emitter.EchoOf is { } origin ? scenario.Emitters[origin] : emitter).ToneOffsetHz is { } tone && band < bands.Count)
                return Math.Abs(tone - bands[band].OffsetHz) < bands[band].BandwidthHz / 2 ? Math.Floor(scenario.SampleRateHz / bands[band].BandwidthHz) : 0;
            return 1;
        }
    }

    /// <summary>Null when there was no dwell.</summary>
    public string? Text => any ? score.ToString() : null;

    protected override async Task ConsumeAsync()
    {
        await foreach (var record in Queue.Reader.ReadAllAsync())
        {
            score.Add(record);
            any = true;
        }
    }
}
