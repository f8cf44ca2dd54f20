using AdaptiveDoa.Arrays;
using AdaptiveDoa.Service.Hosting;
using AdaptiveDoa.Service.Records;

namespace AdaptiveDoa.Service.Outputs;

/// <summary>Each band's newest record, for the outputs that show the present. They all read it here, so a stale bearing is withdrawn from all at once.</summary>
internal sealed class LatestRecords(RecordHub hub, EngineService service, TimeProvider time) : RecordConsumer(hub.Subscribe("live", holdsUpReplay: true))
{
    private readonly Lock gate = new();
    private readonly (DwellRecord? Record, long At)[] bands = new (DwellRecord?, long)[Limits.Bands];

    /// <summary>Raised for every record, on this queue's thread.</summary>
    public event Action<DwellRecord>? Arrived;

    /// <summary>In the order of the bands, without those that are stale or no longer configured.</summary>
    public IReadOnlyList<DwellRecord> Fresh
    {
        get
        {
            var count = service.Engine?.Tuning.Models.Length ?? Limits.Bands;
            lock (gate)
                return [.. bands.Take(count).Where(band => time.GetElapsedTime(band.At).TotalSeconds < band.Record?.FreshSeconds).Select(band => band.Record!)];
        }
    }

    public void Take(DwellRecord record)
    {
        lock (gate)
            bands[record.Dwell.Band] = (record, time.GetTimestamp());
        Arrived?.Invoke(record);
    }

    protected override async Task ConsumeAsync()
    {
        await foreach (var record in Queue.Reader.ReadAllAsync())
            Take(record);
    }
}
