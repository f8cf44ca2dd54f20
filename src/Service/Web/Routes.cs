using System.Text.Json.Nodes;
using AdaptiveDoa.Arrays;
using AdaptiveDoa.Formats;
using AdaptiveDoa.Service.Hosting;
using AdaptiveDoa.Service.Outputs;
using AdaptiveDoa.Service.Station;
using AdaptiveDoa.Service.Web.View;

namespace AdaptiveDoa.Service.Web;

/// <summary>Every address of the listener. They are all literal, so a table serves them, and start-up does without the framework's routing.</summary>
internal sealed class Routes
{
    private const string Api = "/api/v1", PlainText = "text/plain; charset=utf-8", PagePrefix = "page/";

    private readonly Dictionary<(string Method, string Path), RequestDelegate> table = [];
    private readonly Gatekeeper gatekeeper;

    public Routes(RunOptions options, Gatekeeper gatekeeper, Reports reports, LatestRecords latest, Whereabouts whereabouts, Controls controls, RecordStream stream, PageView view)
    {
        this.gatekeeper = gatekeeper;
        var array = options.Settings.Array.Shape;
        Get($"{Api}/tracks", http => Json(http, reports.Tracks()));
        Get($"{Api}/status", http => Json(http, reports.Status()));
        Get($"{Api}/records", stream.ServeAsync);
        Get($"{Api}/openapi.json", Resource("openapi.json"));
        Change("POST", "rescan", controls.Rescan);
        Change("PUT", "mode", controls.SetMode);
        Change("PUT", "pin", controls.SetPin);
        Change("DELETE", "pin", controls.Unpin);
        Change("PUT", "recording", controls.StartRecording);
        Change("DELETE", "recording", controls.StopRecording);
        Get("/health", http => Health(http, reports.Status()));
        Get("/metrics", http => Text(http, MetricsFormat.ContentType, MetricsFormat.Write(reports.Status(), latest.Fresh)));
        Get("/DOA_value.html", http => Text(http, PlainText, KrakenFormat.Csv(reports.ForMaps, whereabouts.Name, whereabouts.Position, array)));
        Get("/doa.xml", http => Text(http, "application/xml; charset=utf-8", KrakenFormat.Xml(reports.ForMaps, whereabouts.Name, whereabouts.Position)));
        Get("/", Resource($"{PagePrefix}index.html"));
        Get($"/{PagePrefix}view", http => Json(http, view.Of((int)Math.Min(Query(http, "band"), Limits.Bands), Query(http, "after"))));
        foreach (var name in typeof(Routes).Assembly.GetManifestResourceNames().Where(name => name.StartsWith(PagePrefix, StringComparison.Ordinal)))
            Get($"/{name}", Resource(name));
    }

    public IEnumerable<(string Method, string Path)> All => table.Keys;

    public async Task ServeAsync(HttpContext http)
    {
        var headers = http.Response.Headers;
        // No other site may frame the page and have its buttons clicked unseen.
        (headers.ContentSecurityPolicy, headers.XContentTypeOptions, headers.CacheControl) = ("default-src 'self'; frame-ancestors 'none'; base-uri 'none'", "nosniff", "no-store");
        try
        {
            gatekeeper.Admit(http);
            await Find(http)(http);
        }
        catch (Exception error) when (error is RefusalException or InputException or BadHttpRequestException)
        {
            http.Response.StatusCode = (error as RefusalException)?.Status ?? (error as BadHttpRequestException)?.StatusCode ?? StatusCodes.Status400BadRequest;
            await Json(http, new { Error = error.Message });
        }
    }

    private RequestDelegate Find(HttpContext http)
    {
        var path = http.Request.Path.Value ?? "";
        if (table.TryGetValue((HttpMethods.IsHead(http.Request.Method) ? "GET" : http.Request.Method, path), out var handler))
            return handler;
        if (string.Join(", ", All.Where(route => route.Path == path).Select(route => route.Method)) is not { Length: > 0 } allowed)
            throw new RefusalException(StatusCodes.Status404NotFound, $"Nothing is here. {Api}/openapi.json lists the routes.");
        http.Response.Headers.Allow = allowed;
        throw new RefusalException(StatusCodes.Status405MethodNotAllowed, $"This route takes {allowed}.");
    }

    private void Get(string path, RequestDelegate handler) => table.Add(("GET", path), handler);

    private void Change(string method, string name, Action<JsonObject> change) => table.Add((method, $"{Api}/{name}"), async http =>
    {
        using var reader = new StreamReader(http.Request.Body);
        var text = await reader.ReadToEndAsync(http.RequestAborted);
        change(string.IsNullOrWhiteSpace(text) ? [] : TolerantJson.Parse(text, Controls.Body));
        http.Response.StatusCode = StatusCodes.Status204NoContent;
    });

    private static Task Health(HttpContext http, Status status)
    {
        http.Response.StatusCode = status.Healthy ? StatusCodes.Status200OK : StatusCodes.Status503ServiceUnavailable;
        return Json(http, new { status.Healthy, status.Faults });
    }

    private static long Query(HttpContext http, string name) => long.TryParse(http.Request.Query[name], out var value) ? Math.Max(0, value) : 0;

    private static Task Json(HttpContext http, object value) => http.Response.WriteAsJsonAsync(value, ReportJson.Options);

    private static Task Text(HttpContext http, string type, string text)
    {
        (http.Response.ContentType, http.Response.ContentLength) = (type, System.Text.Encoding.UTF8.GetByteCount(text));
        return http.Response.WriteAsync(text);
    }

    private static RequestDelegate Resource(string name) => async http =>
    {
        await using var content = typeof(Routes).Assembly.GetManifestResourceStream(name)!;
        var type = Path.GetExtension(name) switch { ".html" => "text/html", ".css" => "text/css", ".js" => "text/javascript", ".svg" => "image/svg+xml", _ => "application/json" };
        (http.Response.ContentType, http.Response.ContentLength) = ($"{type}; charset=utf-8", content.Length);
        await content.CopyToAsync(http.Response.Body);
    };
}
