using AdaptiveDoa.Service.Configuration;
using AdaptiveDoa.Service.Hosting;
using AdaptiveDoa.Service.Web.View;

namespace AdaptiveDoa.Service.Web;

/// <summary>Builds the host with a listener. It is the only way into ASP.NET, none of which loads under --no-web.</summary>
internal static class WebListener
{
    public static IHost Build(WebSettings settings, Action<IHostApplicationBuilder> addService)
    {
        var builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        addService(builder);
        builder.Services.AddSingleton(settings).AddSingleton<Gatekeeper>().AddSingleton<Controls>().AddSingleton<RecordStream>().AddSingleton<PageView>().AddSingleton<Routes>();
        // A flood of connections must not become a flood of messages.
        builder.Logging.AddFilter("Microsoft.AspNetCore.Server.Kestrel", LogLevel.Error);
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxConcurrentConnections = WebLimits.Connections;
            kestrel.Limits.MaxRequestBodySize = WebLimits.BodyBytes;
            kestrel.Limits.MaxRequestHeadersTotalSize = WebLimits.HeaderBytes;
            kestrel.Limits.MaxRequestBufferSize = 2 * WebLimits.HeaderBytes;
            kestrel.Limits.KeepAliveTimeout = kestrel.Limits.RequestHeadersTimeout = TimeSpan.FromSeconds(15);
            foreach (var endpoint in settings.Endpoints)
                kestrel.Listen(endpoint!);
        });
        var app = builder.Build();
        try
        {
            app.Run(app.Services.GetRequiredService<Routes>().ServeAsync);
        }
        catch
        {
            ((IHost)app).Dispose();
            throw;
        }
        app.Lifetime.ApplicationStarted.Register(() => Announce(app, settings));
        return app;
    }

    private static void Announce(WebApplication app, WebSettings settings)
    {
        var messages = app.Services.GetRequiredService<Messages>();
        foreach (var url in app.Urls)
        {
            var local = url.Replace("//0.0.0.0:", "//127.0.0.1:", StringComparison.Ordinal).Replace("//[::]:", "//[::1]:", StringComparison.Ordinal);
            messages.Say($"The page is at {local}/{(local == url ? "" : " and on this machine's other addresses")}");
        }
        if (settings.Token is null && !app.Services.GetRequiredService<Gatekeeper>().IsPrivate)
            messages.Say("Other machines can reach it, so it is read-only until web.token is set.");
    }
}
