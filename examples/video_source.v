// A source of pixels for `dotclock export --design scanout`: colour ramps inside a white border.
// It holds each pixel until the scan-out takes it, so it needs to know nothing of the panel's timing.

module video_source #(
    parameter WIDTH = 320,
    parameter HEIGHT = 240
) (
    input  wire        clock,
    output wire [23:0] tdata,   // 0xRRGGBB.
    output wire        tvalid,  // A pixel is on offer.
    input  wire        tready,  // It is taken at the next rising edge.
    output wire        tuser,   // It is the frame's first.
    output wire        tlast    // It is its line's last.
);
    reg [10:0] x = 0, y = 0;
    wire last_line = y == HEIGHT - 1;
    wire border = x == 0 || y == 0 || tlast || last_line;

    assign tvalid = 1'b1;
    assign tuser = x == 0 && y == 0;
    assign tlast = x == WIDTH - 1;
    assign tdata = border ? 24'hFFFFFF : {x[7:0], y[7:0], 8'h80};

    always @(posedge clock) begin
        if (tvalid && tready) begin
            x <= tlast ? 11'd0 : x + 11'd1;
            if (tlast) y <= last_line ? 11'd0 : y + 11'd1;
        end
    end
endmodule
