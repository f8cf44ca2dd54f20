using AdaptiveDoa.Arrays;
using AdaptiveDoa.Service.Configuration;
using AdaptiveDoa.Service.Pipeline;

namespace AdaptiveDoa.Service.Hosting;

/// <summary>Keeps the settings that were last asked for, so that changes from the file and from the API add up while the engine is still catching up.</summary>
internal sealed class Retuner(RunOptions options)
{
    private readonly Lock gate = new();
    private Settings wanted = options.Settings;

    /// <exception cref="InputException">The new settings do not suit the equipment, and the old ones stay.</exception>
    public void Change(Engine engine, Func<Settings, Settings> change)
    {
        lock (gate)
        {
            var next = change(wanted);
            if (next != wanted)
                engine.Reconfigure(next);
            wanted = next;
        }
    }
}
