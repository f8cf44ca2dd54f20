using System.Collections.Concurrent;
using AdaptiveDoa.Acquisition;
using AdaptiveDoa.Acquisition.Sdr;
using AdaptiveDoa.Adaptation;
using AdaptiveDoa.Arrays;
using AdaptiveDoa.Formats;
using AdaptiveDoa.Service.Configuration;
using AdaptiveDoa.Service.Records;

namespace AdaptiveDoa.Service.Pipeline;

/// <summary>
/// One run on opened equipment: dwells in, records out, settings to the network. One thread calls <see cref="Next"/>.
/// The controls may be used from any thread, and take effect before the next dwell is estimated.
/// </summary>
internal sealed class Engine : IDisposable
{
    private const int MostPendingControls = 1000;

    private readonly ConcurrentQueue<Action> controls = new();
    private readonly RunContext context;
    private readonly Measurement measurement;
    private readonly AdaptiveLoop loop;
    private readonly FitWarning fitWarning;
    private readonly double? durationSeconds;
    private volatile Tuning tuning;
    private Calibration? calibration;
    private double? sourceCentreHz;
    private (double Deg, double Seconds)? lastHeading;
    private double?[] misfits;
    private long dwells, reconnects;

    /// <summary>Opens the source, and waits for a live one that is not there yet.</summary>
    public Engine(Settings settings, RunContext context, double? durationSeconds, CancellationToken cancellation)
    {
        (this.context, this.durationSeconds, fitWarning) = (context, durationSeconds, new(context.Warn));
        calibration = settings.Calibration.AtStart ? null : ModelFactory.StoredCalibration(settings);
        if (settings.Calibration is { AtStart: false, File: { } absent } && calibration is null)
            context.Warn($"calibration.file: there is no {absent}, so the hardware is taken to be perfect. adoa calibrate makes it.");
        Equipment = Equipment.Open(settings, context, cancellation);
        try
        {
            sourceCentreHz = Equipment.OwnFrequencyHz;
            tuning = Tuning.Create(Equipment, settings, calibration, Equipment.FirstFrequencyHz, durationSeconds);
            loop = new(tuning.Models, settings.Estimation.ToOptions(), tuning.Adaptation);
            misfits = new double?[tuning.Models.Length];
            measurement = new(Equipment, tuning.Acquisition, context, cancellation);
            if (settings.Calibration.AtStart && !Equipment.Stream.CarriesSettings)
                Retune(tuning.CentreHz);
            else
                measurement.Drive(tuning.Models[0].Hardware, Equipment.GuardSeconds(calibration));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Equipment Equipment { get; }

    public Tuning Tuning => tuning;

    public DwellReader Reader => measurement.Reader;

    /// <summary>Whether the stream waits for its readers, so that no record need be lost.</summary>
    public bool IsExact => !Equipment.Source.IsLive && !tuning.Acquisition.Paced;

    /// <summary>The compass direction of +x at a time, and its rate, on a station that turns. It is asked once a dwell; null means array.headingDeg.</summary>
    public Func<DateTimeOffset, (double Deg, double DegPerSecond)?>? Heading { get; set; }

    /// <summary>Waits for the next dwell and estimates it. Null at the end of the stream.</summary>
    public DwellRecord? Next()
    {
        while (true)
        {
            while (controls.TryDequeue(out var control))
                control();
            if (loop.TakeDesignWork() is { } design)
                measurement.Submit(design);
            if (measurement.Read() is not { } dwell)
                return null;
            if (!FollowsRetune(dwell) && !FollowsReconnect())
                return Estimate(dwell);
        }
    }

    public void Rescan() => Control(loop.Rescan);

    public void Pin(FocusRegion? region) => Control(() => loop.Pin(region));

    /// <summary>Takes over the estimation, adaptation, bands, frequency and heading of these settings, and nothing else.</summary>
    /// <exception cref="InputException">They do not suit the equipment, and the old ones stay.</exception>
    public void Reconfigure(Settings changed)
    {
        var old = tuning;
        var settings = old.Settings with
        {
            Estimation = changed.Estimation,
            Adaptation = changed.Adaptation,
            Bands = changed.Bands,
            FrequencyHz = changed.FrequencyHz,
            Array = old.Settings.Array with { HeadingDeg = changed.Array.HeadingDeg },
        };
        var centreHz = settings.FrequencyHz == old.Settings.FrequencyHz ? old.CentreHz : settings.KnownFrequencyHz ?? sourceCentreHz;
        var next = Tuning.Create(Equipment, settings, calibration, centreHz, durationSeconds);
        Control(() =>
        {
            if (centreHz == tuning.CentreHz || Equipment.Source is not ITunable receiver || sourceCentreHz + centreHz - tuning.CentreHz is not { } wanted)
            {
                Adopt(next);
                return;
            }
            // The models follow only once dwells show that the receiver has moved.
            Adopt(Tuning.Create(Equipment, settings, calibration, tuning.CentreHz, durationSeconds));
            Attempt(() => receiver.Tune(Equipment.Settings.Converter.ToReceiver(wanted)));
        });
    }

    public void Dispose()
    {
        try
        {
            measurement?.Dispose();
        }
        finally
        {
            Equipment.Dispose();
        }
    }

    private void Control(Action control)
    {
        if (controls.Count >= MostPendingControls)
            throw new InputException("Too many changes are waiting for samples to arrive.");
        controls.Enqueue(control);
    }

    private DwellRecord Estimate(Dwell dwell)
    {
        var model = tuning.Models[dwell.Band];
        if (dwell.Setting.Matrix.Phi.Columns != model.Manifold.Antennas)
            throw new InputException($"{tuning.Settings.Source.Path}: it was recorded with {dwell.Setting.Matrix.Phi.Columns} antennas, but there are {model.Manifold.Antennas} in array.");
        var heading = FollowHeading(dwell.Time, dwell.Seconds);
        var result = loop.Process(dwell);
        // Beside a live stream the next setting should be on its way before any output is served.
        if (Equipment.Source.IsLive && loop.TakeDesignWork() is { } design)
            measurement.Submit(design);
        fitWarning.Observe(result, model.Manifold.Antennas);
        return new(dwells++, dwell, result, model)
        {
            HeadingDeg = heading,
            FrequencyHz = tuning.CentreHz + tuning.OffsetHz(dwell.Band),
            Misfit = misfits[dwell.Band] = result.Misfit ?? misfits[dwell.Band],
            Spectrum = loop.Finders[dwell.Band].Spectrum,
        };
    }

    private double FollowHeading(DateTimeOffset time, double seconds)
    {
        if (Heading?.Invoke(time) is not var (degrees, rate))
        {
            if (lastHeading is not null)
                loop.Turn(0, 0, 0);
            lastHeading = null;
            return tuning.Settings.Array.HeadingDeg;
        }
        if (lastHeading is var (before, then))
            loop.Turn(Angle.Wrap(Angle.Radians(degrees - before)), seconds - then, Angle.Radians(rate));
        lastHeading = (degrees, seconds);
        return degrees;
    }

    /// <summary>Whether the receiver has moved to another frequency, in which case everything follows and this dwell is not used.</summary>
    private bool FollowsRetune(Dwell dwell)
    {
        // Some receivers report their frequency in 32 bits.
        const double Rounding = 1e-6;
        if (dwell.FrequencyHz is not { } own || sourceCentreHz is not { } before)
            return false;
        var centre = Equipment.Settings.Converter.ToAntenna(own) - tuning.OffsetHz(dwell.Band);
        if (Math.Abs(centre - before) <= Rounding * centre)
            return false;
        sourceCentreHz = centre;
        context.Warn($"The receiver is now at {Hertz.Format(centre)}.");
        Retune(tuning.CentreHz + centre - before);
        return true;
    }

    /// <summary>An SDR that was opened again has been tuned again, and a network on its pins may have lost its power. Heimdall calibrates itself.</summary>
    private bool FollowsReconnect()
    {
        if (reconnects == context.Acquisition.Reconnects || Equipment.Source is not SoapySource)
            return false;
        reconnects = context.Acquisition.Reconnects;
        if (calibration is not null && !tuning.Settings.Calibration.AtStart)
            context.Warn("The receiver was opened again. If its phases change at each tune, the calibration no longer holds: set calibration.atStart.");
        Retune(tuning.CentreHz);
        return true;
    }

    private void Retune(double? centreHz)
    {
        var settings = tuning.Settings;
        if (settings.Calibration.AtStart && !Equipment.Stream.CarriesSettings)
        {
            calibration = new Calibrator(Equipment, measurement, settings, context).MeasureWhenPossible(centreHz);
            if (settings.Calibration.File is { } path)
                Attempt(() => CalibrationFile.Write(path, calibration));
        }
        var next = Tuning.Create(Equipment, settings, calibration, centreHz, durationSeconds);
        measurement.Drive(next.Models[0].Hardware, Equipment.GuardSeconds(calibration));
        Adopt(next);
    }

    private void Adopt(Tuning next)
    {
        var (old, heirs) = (tuning, new HashSet<int>());
        loop.Reconfigure(next.Models, next.Settings.Estimation.ToOptions(), next.Adaptation, band => next.Forerunner(band, old, Equipment.Stream) is { } heir && heirs.Add(heir) ? heir : null);
        measurement.Reader.Reconfigure(next.Acquisition);
        (tuning, misfits) = (next, new double?[next.Models.Length]);
    }

    private void Attempt(Action action)
    {
        try
        {
            action();
        }
        catch (Exception error) when (error is DeviceException or InputException or IOException)
        {
            context.Warn(error.Message);
        }
    }
}
