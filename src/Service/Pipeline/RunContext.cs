using AdaptiveDoa.Acquisition;
using AdaptiveDoa.Hardware;

namespace AdaptiveDoa.Service.Pipeline;

/// <summary>What the parts of one run share: the clock, the counters, and the way to the user.</summary>
internal sealed class RunContext
{
    public RunContext(TimeProvider time, Action<string> warn)
    {
        (Time, Warn) = (time, warn);
        Acquisition.Report = warn;
    }

    public TimeProvider Time { get; }

    public Action<string> Warn { get; }

    public AcquisitionHealth Acquisition { get; } = new();

    public NetworkHealth Network { get; } = new();

    /// <summary>Lets a soak or a test put faults or probes between the run and its source.</summary>
    public Func<ISampleSource, ISampleSource>? WrapSource { get; init; }

    /// <summary>The same for its driver.</summary>
    public Func<INetworkDriver, INetworkDriver>? WrapDriver { get; init; }
}
