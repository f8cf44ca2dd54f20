using System.Collections.Concurrent;
using AdaptiveDoa.Service.Pipeline;

namespace AdaptiveDoa.Service.Hosting;

/// <summary>What is wrong at present with the parts beside the engine. The user is told once when a trouble begins, and once when it ends.</summary>
internal sealed class Warnings(RunContext context)
{
    private readonly ConcurrentDictionary<string, string> present = [];

    /// <summary>By the name of the part.</summary>
    public IReadOnlyDictionary<string, string> Present => present;

    public void Raise(string part, string trouble)
    {
        var isNew = !present.ContainsKey(part);
        present[part] = trouble;
        if (isNew)
            context.Warn(trouble);
    }

    public void Clear(string part, string? recovery = null)
    {
        if (present.TryRemove(part, out _) && recovery is not null)
            context.Warn(recovery);
    }
}
