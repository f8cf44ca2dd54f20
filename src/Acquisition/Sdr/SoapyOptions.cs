namespace AdaptiveDoa.Acquisition.Sdr;

/// <summary>How to set up a SoapySDR device. What is null is left as the device has it.</summary>
internal sealed record SoapyOptions(double SampleRateHz, double FrequencyHz)
{
    /// <summary>Null for all that the device has.</summary>
    public int? Channels { get; init; }

    public double? GainDb { get; init; }

    public string? Antenna { get; init; }

    public string? ClockSource { get; init; }

    public string? TimeSource { get; init; }

    /// <summary>The driver's own settings, such as a bias tee.</summary>
    public IReadOnlyList<(string Key, string Value)> Settings { get; init; } = [];

    public string StreamArguments { get; init; } = "";

    public bool TrustTimestamps { get; init; } = true;

    /// <summary>How long a stream may give nothing.</summary>
    public double SilenceSeconds { get; init; } = 3;
}
