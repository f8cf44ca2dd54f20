using AdaptiveDoa.Arrays;
using AdaptiveDoa.Service.Configuration;
using AdaptiveDoa.Service.Hosting;
using AdaptiveDoa.Service.Outputs;
using AdaptiveDoa.Service.Pipeline;
using AdaptiveDoa.Service.Records;
using AdaptiveDoa.Simulation;

namespace AdaptiveDoa.Service.Web.View;

/// <summary>All that the page draws, in one answer. The costly plots are made only on request, and all open pages share them.</summary>
internal sealed class PageView
{
    private const int MostWeightsShown = 2048;

    private static readonly TimeSpan PlotLife = TimeSpan.FromSeconds(0.4);

    private readonly BandHistory[] histories = [.. Enumerable.Range(0, Limits.Bands).Select(_ => new BandHistory())];
    private readonly (object? Plots, ArrayModel? Model, long At)[] plots = new (object?, ArrayModel?, long)[Limits.Bands];
    private readonly Accuracy accuracy = new();
    private readonly Lock gate = new();
    private readonly EngineService service;
    private readonly LatestRecords latest;
    private readonly Reports reports;
    private readonly Controls controls;
    private readonly TimeProvider time;
    private readonly Scenario? scenario;

    public PageView(RunOptions options, EngineService service, LatestRecords latest, Reports reports, Controls controls, TimeProvider time)
    {
        (this.service, this.latest, this.reports, this.controls, this.time) = (service, latest, reports, controls, time);
        scenario = options.Settings.Source.Type == SourceType.Simulated ? options.Settings.Simulation.ToScenario() : null;
        latest.Arrived += record => histories[record.Dwell.Band].Add(record);
    }

    /// <param name="band">The band whose plots are wanted.</param>
    /// <param name="after">The number of the last point of history that the page has.</param>
    public object Of(int band, long after)
    {
        var engine = service.Engine;
        var tuning = engine?.Tuning;
        band = band < tuning?.Models.Length ? band : 0;
        return new
        {
            Status = reports.Status(),
            Report = reports.Tracks(),
            controls.Pin,
            Band = band,
            Bands = tuning?.Models.Select((_, k) => new { OffsetHz = tuning.OffsetHz(k), BandwidthHz = tuning.BandwidthHz(k, engine!.Equipment.Stream) }),
            tuning?.CentreHz,
            History = histories[band].After(after),
            Live = engine is not null && latest.Fresh.FirstOrDefault(record => record.Dwell.Band == band) is { } record ? Live(record, engine) : null,
        };
    }

    private object Live(DwellRecord record, Engine engine)
    {
        var (steady, space, seconds) = (histories[record.Dwell.Band].Steady(record), record.Model.Space, record.Dwell.Seconds);
        return new
        {
            record.HeadingDeg,
            steady.Mode,
            record.Dwell.Snapshots,
            Misfit = ReportJson.Round(record.Misfit, 2),
            ArrayErrorDeg = ReportJson.Round(Angle.Degrees(record.Result.ArrayError), 1),
            AzimuthRangeDeg = new[] { Angle.Degrees(space.MinAzimuth), Angle.Degrees(space.MaxAzimuth) },
            ElevationRangeDeg = new[] { Angle.Degrees(space.MinElevation), Angle.Degrees(space.MaxElevation) },
            Regions = steady.Dwell.Setting.Regions.Select(region => new { BearingDeg = record.BearingDeg(region.Centre), region.Centre.ElevationDeg, HalfWidthDeg = ReportJson.Round(Angle.Degrees(region.HalfWidth), 2) }),
            Truth = scenario?.Emitters.Where(emitter => emitter.SendingFor(seconds) is not null && IsInBand(emitter, record.Dwell.Band, engine))
                .Select(emitter => emitter.At(seconds)).Select(at => new { BearingDeg = record.BearingDeg(at), at.ElevationDeg }),
            Plots = Plots(record, steady, engine),
        };
    }

    private bool IsInBand(Emitter emitter, int band, Engine engine) =>
        engine.Tuning.Settings.Bands.ElementAtOrDefault(band) is not { } own || (emitter.EchoOf is { } origin ? scenario!.Emitters[origin] : emitter).ToneOffsetHz is not { } tone
        || Math.Abs(tone - own.OffsetHz) < own.BandwidthHz / 2;

    private object Plots(DwellRecord record, DwellRecord steady, Engine engine)
    {
        lock (gate)
        {
            ref var kept = ref plots[record.Dwell.Band];
            if (kept.Model == record.Model && time.GetElapsedTime(kept.At) < PlotLife)
                return kept.Plots!;
            var (matrix, model) = (steady.Dwell.Setting.Matrix, record.Model);
            var elevation = model.Space.Clamp(record.Result.Tracks.MaxBy(track => track.Snr)?.Direction ?? default).Elevation;
            var small = matrix.Weights.Rows * matrix.Weights.Columns <= MostWeightsShown;
            kept = (new
            {
                SpectrumDb = AngularPlots.Spectrum(record),
                Channels = matrix.Weights.Rows,
                Antennas = matrix.Weights.Columns,
                Weights = small ? Weights(matrix.Weights) : null,
                SensitivityDb = small ? AngularPlots.Sensitivity(model, matrix, elevation) : null,
                SensitivityElevationDeg = Angle.Degrees(elevation),
                Accuracy = accuracy.Of(steady, engine),
                Rf = engine.Reader.Spectrum is { } rf ? new { rf.SpanHz, PowersDb = rf.PowersDb.Select(power => Math.Round(power, 1)) } : null,
            }, model, time.GetTimestamp());
            return kept.Plots!;
        }
    }

    /// <summary>Each path as [gain, phase in degrees].</summary>
    private static double[][][] Weights(ComplexMatrix weights) =>
        [.. Enumerable.Range(0, weights.Rows).Select(m => weights.Row(m).ToArray().Select(weight => new[] { Math.Round(weight.Magnitude, 2), Math.Round(Angle.Degrees(weight.Phase)) }).ToArray())];
}
