using AdaptiveDoa.Service.Configuration;

namespace AdaptiveDoa.Service.Hosting;

/// <summary>What adoa run was asked for.</summary>
/// <param name="Settings">The settings at the start.</param>
internal sealed record RunOptions(Settings Settings)
{
    public string? ConfigPath { get; init; }

    /// <summary>Reads the file again, under the same overrides.</summary>
    public Func<Settings>? Reload { get; init; }

    /// <summary>A file for the records, or "-" for standard output.</summary>
    public string? Output { get; init; }

    public double? DurationSeconds { get; init; }

    public long? Dwells { get; init; }

    public bool Web { get; init; } = true;
}
