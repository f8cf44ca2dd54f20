using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using AdaptiveDoa.Arrays;
using AdaptiveDoa.Service.Sources;

namespace AdaptiveDoa.Service.Configuration;

/// <summary>
/// The whole configuration. A key is a property with an init accessor: its type and attributes drive reading, checking,
/// the JSON Schema and the table in the docs. Keys may be numbers, Booleans, text, enums, lists and further records.
/// </summary>
internal sealed record Settings : ICheckedSection
{
    public const double SimulatedFrequencyHz = 915e6;

    [Description("The centre frequency, at the antennas. When absent: the source's own, or 915 MHz in a simulation.")]
    [Range(0, 1e13, MinimumIsExclusive = true)]
    public double? FrequencyHz { get; init; }

    [Description("The antennas.")]
    public ArraySettings Array { get; init; } = new();

    [Description("The noise model. On real samples only the ratio of the two powers matters.")]
    public NoiseSettings Noise { get; init; } = new();

    [Description("The combining network between the antennas and the receivers, and its driver.")]
    public NetworkSettings Network { get; init; } = new();

    [Description("Where the samples come from.")]
    public SourceSettings Source { get; init; } = new();

    [Description("Narrow bands, each tracked on its own. The whole stream when absent.")]
    [Length(0, Limits.Bands)]
    public IReadOnlyList<BandSettings> Bands { get; init; } = [];

    [Description("How directions are estimated.")]
    public EstimationSettings Estimation { get; init; } = new();

    [Description("How the network follows the sources.")]
    public AdaptationSettings Adaptation { get; init; } = new();

    [Description("The measured errors of the hardware.")]
    public CalibrationSettings Calibration { get; init; } = new();

    [Description("The scene and hardware of the simulated source.")]
    public SimulationSettings Simulation { get; init; } = new();

    [Description("Recording the samples.")]
    public RecordingSettings Recording { get; init; } = new();

    [Description("This station's name and place.")]
    public StationSettings Station { get; init; } = new();

    [Description("Where results are sent.")]
    public OutputsSettings Outputs { get; init; } = new();

    [Description("The page and the API.")]
    public WebSettings Web { get; init; } = new();

    /// <summary>The driver in use: network.driver, or its default for this source.</summary>
    public DriverType Driver => Network.Driver ?? (Source.Type == SourceType.Simulated ? DriverType.Simulated : DriverType.None);

    /// <summary>The frequency that is known without opening the source.</summary>
    public double? KnownFrequencyHz => FrequencyHz ?? (Source.Type == SourceType.Simulated ? SimulatedFrequencyHz : null);

    public FrequencyConverter Converter => new(Source.OscillatorHz ?? 0, Source.OscillatorHz > FrequencyHz);

    public IEnumerable<(string Key, string Problem)> Problems()
    {
        if (Source.OscillatorHz is not null && (FrequencyHz is null || Source.Type == SourceType.Simulated))
            yield return ("source.oscillatorHz", "a mixer needs frequencyHz, the frequency at the antennas, and a source that is not simulated.");
        if (Driver != DriverType.None && HardwareFactory.ChannelProblem(Network.Channels, Array.PositionsMeters?.Count ?? Array.Elements) is { } tooMany)
            yield return ("network.channels", tooMany);
        if (Driver == DriverType.Fixed && (Network.File is null || Adaptation.Mode != AdaptationMode.Static))
            yield return ("network.driver", "a fixed network needs network.file, and adaptation.mode static.");
        if (Driver == DriverType.Gpio && Network.GpioBank is not null && Source.Type != SourceType.Soapy)
            yield return ("network.gpioBank", "names lines of an SDR, so source.type must be soapy.");
        if (Outputs.Cot.Endpoint is not null && Station is { LatitudeDeg: null, Gpsd: null })
            yield return ("outputs.cot", "a bearing line needs a start: set station.latitudeDeg and longitudeDeg, or station.gpsd.");
        foreach (var problem in RangeProblems(Estimation.AzimuthRangeDeg, "estimation.azimuthRangeDeg", mayBeEqual: false)
            .Concat(RangeProblems(Estimation.ElevationRangeDeg, "estimation.elevationRangeDeg", mayBeEqual: true)))
        {
            yield return problem;
        }
    }

    private static IEnumerable<(string, string)> RangeProblems(IReadOnlyList<double>? range, string key, bool mayBeEqual)
    {
        if (range is [var from, var to] && (to < from || to - from > 360 || (to == from && !mayBeEqual)))
            yield return (key, $"must rise from the first angle to the second, by at most 360.{(mayBeEqual ? "" : " Write a sector across 0 like [-30, 30].")}");
    }
}
