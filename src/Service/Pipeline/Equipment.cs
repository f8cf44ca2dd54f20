using System.Collections.Concurrent;
using AdaptiveDoa.Acquisition;
using AdaptiveDoa.Acquisition.Live;
using AdaptiveDoa.Acquisition.Sdr;
using AdaptiveDoa.Arrays;
using AdaptiveDoa.Hardware;
using AdaptiveDoa.Service.Configuration;
using AdaptiveDoa.Service.Drivers;
using AdaptiveDoa.Service.Sources;
using AdaptiveDoa.Simulation;
using AdaptiveDoa.Soapy;

namespace AdaptiveDoa.Service.Pipeline;

/// <summary>The opened source, real or simulated, and how the configured array and network relate to it.</summary>
internal sealed class Equipment : IDisposable
{
    // Simulated shifters settle in half this time by default. Real ones are given more, until adoa calibrate has measured them.
    private const double SimulatedGuardSeconds = 0.001, RealGuardSeconds = 0.01;

    private readonly ConcurrentDictionary<string, bool> said = [];
    private readonly Action<string> warn;

    private Equipment(Settings settings, ISampleSource source, StreamInfo stream, Action<string> warn)
    {
        (Source, Stream) = (source, stream);
        // Models are rebuilt at every change of the settings, and would repeat their warnings each time.
        this.warn = message =>
        {
            if (said.Count < 1000 && said.TryAdd(message, true))
                warn(message);
        };
        Settings = stream.WasEmulated ? settings with { Network = settings.Network with { Driver = DriverType.Emulated } } : settings;
        OwnFrequencyHz = stream.FrequencyHz is > 0 and var own ? settings.Converter.ToAntenna(own) : null;
    }

    /// <summary>The settings at the start. The array and the network stay as these describe them.</summary>
    public Settings Settings { get; }

    public ISampleSource Source { get; }

    public StreamInfo Stream { get; }

    public SimulatedReceiver? Simulator { get; private init; }

    /// <summary>The centre frequency at the antennas, as the source stated it at the start.</summary>
    public double? OwnFrequencyHz { get; }

    /// <summary>The centre frequency at the start. A receiver knows best where it is tuned; a recording's metadata may be overruled.</summary>
    public double? FirstFrequencyHz => Source.IsLive ? OwnFrequencyHz ?? Settings.FrequencyHz : Settings.KnownFrequencyHz ?? OwnFrequencyHz;

    /// <summary>Whether there is no network to set: an ordinary array, or a recording that brings its own settings.</summary>
    public bool IsPassive => Stream.CarriesSettings || Settings.Driver == DriverType.None;

    private SoapyDevice? Sdr { get; init; }

    /// <summary>Opens the source, and waits for a live one that is not there yet.</summary>
    public static Equipment Open(Settings settings, RunContext context, CancellationToken cancellation)
    {
        var made = settings.Source.Type == SourceType.Simulated ? Simulate(settings, context.Time) : SourceFactory.Create(settings);
        var source = context.WrapSource?.Invoke(made) ?? made;
        try
        {
            var equipment = new Equipment(settings, source, new SourceRetry(source, context.Acquisition, context.Time).Open(cancellation), context.Warn)
            {
                Simulator = made as SimulatedReceiver,
                Sdr = (made as SoapySource)?.Device,
            };
            equipment.CheckStream();
            return equipment;
        }
        catch
        {
            source.Dispose();
            throw;
        }
    }

    /// <summary>The array at each band's frequency, searched as <paramref name="current"/> says.</summary>
    public ArrayModel[] Models(Settings current, Calibration? calibration, double? centreHz)
    {
        var settings = Settings with { Estimation = current.Estimation };
        double[] offsets = current.Bands.Count == 0 ? [0] : [.. current.Bands.Select(band => band.OffsetHz)];
        return [.. offsets.Select((offset, band) => ModelFactory.Create(settings, calibration, centreHz + offset, band == 0 ? warn : _ => { }, Stream.PositionsMeters, FirstFrequencyHz))];
    }

    /// <summary>Null for a network that exists only in software.</summary>
    public INetworkDriver? CreateDriver(NetworkHardware hardware) => Settings.Driver switch
    {
        DriverType.None or DriverType.Emulated => null,
        DriverType.Simulated => DriverFactory.Corrected(Settings, hardware, _ => Simulator!.Network),
        _ => DriverFactory.Create(Settings, hardware, Sdr),
    };

    public double GuardSeconds(Calibration? calibration) => Settings.Network.GuardSeconds ?? Settings.Driver switch
    {
        DriverType.None or DriverType.Emulated or DriverType.Fixed => 0,
        _ => calibration?.GuardSeconds ?? (Settings.Driver == DriverType.Simulated ? SimulatedGuardSeconds : RealGuardSeconds),
    };

    public void Dispose() => Source.Dispose();

    private static SimulatedReceiver Simulate(Settings settings, TimeProvider time)
    {
        if (settings.Driver is not (DriverType.Simulated or DriverType.None or DriverType.Emulated))
            throw new InputException("network.driver: the simulated source works with the drivers simulated, emulated and none. Set source.type for a real network.");
        var plain = settings with { Network = settings.Network with { PhaseReversed = false } };
        return new(TrueModel, settings.KnownFrequencyHz!.Value, settings.Simulation.ToScenario(), time.GetUtcNow());

        ArrayModel TrueModel(double frequencyHz)
        {
            var model = ModelFactory.Create(plain, null, frequencyHz, _ => { });
            return settings.Driver == DriverType.Emulated ? model with { Hardware = NetworkHardware.Ordinary(model.Hardware.Antennas) } : model;
        }
    }

    private void CheckStream()
    {
        if (Stream.CarriesSettings)
            return;
        if (Settings.Driver == DriverType.Simulated && Simulator is null)
            throw new InputException("network.driver: simulated needs source.type simulated. For samples of every antenna, use emulated or none.");
        SourceFactory.CheckChannels(Settings, Stream, Models(Settings, null, FirstFrequencyHz)[0].Hardware);
        if (Settings.FrequencyHz is { } configured && OwnFrequencyHz is { } own && Math.Abs(configured / own - 1) > 0.01)
            warn($"frequencyHz is {Hertz.Format(configured)}, but the source says {Hertz.Format(own)}. {Hertz.Format(FirstFrequencyHz!.Value)} is used.");
    }
}
