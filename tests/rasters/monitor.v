// Holds a timing core's pins to a raster, on every clock of two whole frames.
//
// It knows only the datasheet's figures and the time since the first pixel. A frame starts at the
// leading edges of VS and HS; the picture starts H_START clocks and V_START lines later.
module monitor #(
    parameter INDEX = 0,
    parameter H_TOTAL = 0, H_SYNC = 0, H_START = 0, H_ACTIVE = 0,
    parameter V_TOTAL = 0, V_SYNC = 0, V_START = 0, V_ACTIVE = 0,
    parameter [0:0] HS_ACTIVE = 0, VS_ACTIVE = 0, DE_ACTIVE = 0
) (
    input clk,
    input hs, vs, de,
    input [31:0] x, y,
    output reg done = 0
);
    localparam FRAME = H_TOTAL * V_TOTAL;
    localparam FIRST_PIXEL = V_START * H_TOTAL + H_START;

    integer waited = 0, checked = 0, h, v;
    reg in_picture;

    always @(posedge clk) if (!done) begin
        if (checked == 0 && de === !DE_ACTIVE) begin
            waited <= waited + 1;
            if (waited > 2 * FRAME) begin
                $display("raster %0d has no picture", INDEX);
                done <= 1;
            end
        end else begin
            h = (FIRST_PIXEL + checked) % H_TOTAL;
            v = (FIRST_PIXEL + checked) / H_TOTAL % V_TOTAL;
            in_picture = h >= H_START && h < H_START + H_ACTIVE
                && v >= V_START && v < V_START + V_ACTIVE;
            checked <= checked + 1;
            if (hs !== (h < H_SYNC ? HS_ACTIVE : !HS_ACTIVE)
                || vs !== (v < V_SYNC ? VS_ACTIVE : !VS_ACTIVE)
                || de !== (in_picture ? DE_ACTIVE : !DE_ACTIVE)
                || in_picture && (x !== h - H_START || y !== v - V_START)) begin
                $display("raster %0d is wrong at clock %0d of line %0d: hs %b vs %b de %b x %0d y %0d",
                    INDEX, h, v, hs, vs, de, x, y);
                done <= 1;
            end else if (checked == 2 * FRAME) begin
                $display("raster %0d is exact", INDEX);
                done <= 1;
            end
        end
    end
endmodule
