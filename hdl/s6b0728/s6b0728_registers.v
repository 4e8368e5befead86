// The instruction decoder (Table 17), its registers and the column counter, on the bus clock.
module s6b0728_registers (
    input  wire       clk_i,
    input  wire       rst_ni,
    input  wire [7:0] byte_i,
    input  wire       instruction_i,
    input  wire       write_i,
    input  wire       read_i,
    output wire       length_next_o,
    output reg  [3:0] page_o,
    output reg  [7:0] column_o,
    output wire       locked_o,  // the column does not exist
    output reg        oscillator_on_o,
    output reg        asleep_o,
    output reg        display_on_o,
    output reg        entire_on_o,
    output reg        reverse_o,
    output reg        adc_o,
    output reg        shl_o,
    output reg  [6:0] initial_line_o,
    output reg  [6:0] initial_com_o,
    output reg  [6:0] last_row_o,  // the duty less one
    output reg  [4:0] n_line_o,
    // The scan restarts while these two differ. Unlike a toggle, a second request cannot cancel the first.
    output reg        restart_req_o,
    input  wire       restart_ack_i
);

  // What the next instruction byte is.
  localparam [2:0] OPCODE = 3'd0, LINE = 3'd1, COM0 = 3'd2, DUTY = 3'd3;
  localparam [2:0] N_LINE = 3'd4, VOLUME = 3'd5, LENGTH = 3'd6;

  reg [2:0] next_q;
  reg       modify_q;
  reg [7:0] return_column_q;

  assign length_next_o = next_q == LENGTH;
  assign locked_o      = column_o > 8'h83;

  always @(posedge clk_i or negedge rst_ni) begin
    if (!rst_ni) begin
      next_q          <= OPCODE;
      modify_q        <= 1'b0;
      return_column_q <= 8'd0;
      page_o          <= 4'd0;
      column_o        <= 8'd0;
      oscillator_on_o <= 1'b0;
      asleep_o        <= 1'b0;
      display_on_o    <= 1'b0;
      entire_on_o     <= 1'b0;
      reverse_o       <= 1'b0;
      adc_o           <= 1'b0;
      shl_o           <= 1'b0;
      initial_line_o  <= 7'd0;
      initial_com_o   <= 7'd0;
      last_row_o      <= 7'd127;
      n_line_o        <= 5'd0;
      restart_req_o   <= 1'b0;
    end else if (!instruction_i) begin
      if (write_i || read_i && !modify_q) begin
        if (!locked_o) column_o <= column_o + 8'd1;
      end
    end else if (next_q != OPCODE) begin
      next_q <= OPCODE;
      case (next_q)
        LINE: initial_line_o <= byte_i[6:0];
        COM0: begin
          initial_com_o <= byte_i[6:0];
          if (byte_i[6:0] != initial_com_o) restart_req_o <= ~restart_ack_i;
        end
        DUTY:
        if (byte_i >= 8'd16 && byte_i <= 8'd128) begin
          last_row_o <= byte_i[6:0] - 7'd1;
          if (byte_i[6:0] - 7'd1 != last_row_o) restart_req_o <= ~restart_ack_i;
        end
        N_LINE: begin
          n_line_o <= byte_i[4:0];
          if (byte_i[4:0] != n_line_o) restart_req_o <= ~restart_ack_i;
        end
        default: ;  // the volume is analog, and the interface takes the length
      endcase
    end else begin
      casez (byte_i)
        8'b0000_????: column_o[3:0] <= byte_i[3:0];
        8'b0001_????: column_o[7:4] <= byte_i[3:0];
        8'b1011_????: page_o <= byte_i[3:0];
        8'b0100_00??: next_q <= LINE;
        8'b0100_01??: next_q <= COM0;
        8'b0100_10??: next_q <= DUTY;
        8'b0100_11??: next_q <= N_LINE;
        8'b1000_0001: next_q <= VOLUME;
        8'b1110_1000: next_q <= LENGTH;
        8'b1010_000?: adc_o <= byte_i[0];
        8'b1010_010?: entire_on_o <= byte_i[0];
        8'b1010_011?: reverse_o <= byte_i[0];
        8'b1010_1011: oscillator_on_o <= 1'b1;
        8'b1010_1001: asleep_o <= 1'b1;
        8'b1110_0001: asleep_o <= 1'b0;
        8'b1010_111?: begin
          display_on_o <= byte_i[0];
          if (byte_i[0] && !display_on_o) restart_req_o <= ~restart_ack_i;
        end
        8'b1100_????: begin
          shl_o <= byte_i[3];
          if (byte_i[3] != shl_o) restart_req_o <= ~restart_ack_i;
        end
        8'b1110_0100: begin  // Release N-line Inversion
          n_line_o <= 5'd0;
          if (n_line_o != 5'd0) restart_req_o <= ~restart_ack_i;
        end
        8'b1110_0000: begin  // Set Modify-Read
          modify_q <= 1'b1;
          if (!modify_q) return_column_q <= column_o;
        end
        8'b1110_1110: begin  // Reset Modify-Read
          modify_q <= 1'b0;
          if (modify_q) column_o <= return_column_q;
        end
        8'b1110_0010: begin  // Reset, by the list under "Reset Circuit", which leaves SHL alone
          modify_q       <= 1'b0;
          page_o         <= 4'd0;
          column_o       <= 8'd0;
          initial_line_o <= 7'd0;
        end
        default: ;  // NOP, the supply's settings, and undefined codes
      endcase
    end
  end

endmodule
